"""A page's settings, and the widgets and uploads that change them."""
