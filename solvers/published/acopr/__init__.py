"""ACOPR, the ant colony with path relinking of Ting and Tsai."""
