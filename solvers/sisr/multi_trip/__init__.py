"""SISR for instances with details, on one array of visits for each vehicle."""
