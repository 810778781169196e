"""Claims, the manifest, and the commands that check them."""
