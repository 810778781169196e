"""How the published catalogues write their rows."""
