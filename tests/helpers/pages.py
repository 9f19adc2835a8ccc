"""A day that can be followed on paper, and ways to read a page in the browser."""

from helpers.tiny import event, road, scenario, task

# H is the depot, and each road takes 10:     Q -- R
#                                             |    |
#                                        H -- P -- S
SPOTS = {"H": (0, 0), "P": (10, 0), "Q": (10, 10), "R": (20, 10), "S": (20, 0)}
BLOCK = [road("HP"), road("PQ"), road("QR"), road("RS"), road("PS", 11)]


def block(tasks, events=(), **more):
    given = scenario(tasks, events, roads=BLOCK, **more)
    given["network"]["nodes"] = [{"id": name, "x": x, "y": y} for name, (x, y) in SPOTS.items()]
    return given


def breakdown_day():
    """v1 drives H-P by 10, serves PQ by 20 and is towed home by 40. v2 sets out at 12 for r."""
    return block(
        [task("PQ"), task("R"), task("P", 50), task("Q")],
        [event(12, "breakdown", vehicle="v1"), event(13, "task_cancelled", task="q")],
        vehicles=2,
        plan={"v1": ["pq", "r", "q"]},
    )


def slide(page, time):
    page.get_by_label("Time", exact=True).fill(str(time))


def centre(locator):
    box = locator.bounding_box()
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def pin(page, vehicle):
    return page.locator(".vehicle", has_text=vehicle)


def field(page, name):
    return page.locator(f"[data-field={name}]").all_inner_texts()


def settle(page):
    """A map is repainted on the next frame."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def tip_at(page, spot):
    page.mouse.move(spot.real, spot.imag)
    return page.locator(".tip:visible").all_inner_texts()


def colour_at(page, spot, layer):
    return page.locator(f"canvas.{layer}").first.evaluate(
        """(canvas, [x, y]) => {
            const copy = new OffscreenCanvas(1, 1).getContext("2d");
            const box = canvas.getBoundingClientRect();
            copy.drawImage(canvas, Math.round(box.left - x), Math.round(box.top - y));
            return [...copy.getImageData(0, 0, 1, 1).data];
        }""",
        [spot.real, spot.imag],
    )
