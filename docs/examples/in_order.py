"""A solver as a program: it knows nothing of Byway, so it could be in any language."""

import json
import sys

instance = json.load(sys.stdin)["instance"]
routes, room = [], -1
for task, demand in enumerate(instance["demand"]):
    if demand > room:
        routes.append([])
        room = instance["capacity"]
    routes[-1].append([task, False])
    room -= demand
json.dump({"routes": routes}, sys.stdout)
