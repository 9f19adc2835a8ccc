"""SISR for plain instances, on linked lists. It knows no rule but capacity."""
