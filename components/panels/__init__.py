"""The parts of the page. Each file has a layout, and the callbacks that fill it."""
