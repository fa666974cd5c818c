"""Results as pictures. A Sheet holds marks in pixels, which the page hands to plotly and `paper.py` to matplotlib."""
