"""Methods of particular papers. Only the registry imports them."""
