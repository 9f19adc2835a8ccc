"""SISR for instances with details: one row of visits for each vehicle, always feasible."""
