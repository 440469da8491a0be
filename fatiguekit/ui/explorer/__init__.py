"""The explorer page, whose sliders redraw in the browser."""
