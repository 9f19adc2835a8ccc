"""How a logged day was driven: on what network, along which roads, and at what pace."""
