"""What every panel is built with: callbacks that follow or change the link, controls, and plots."""
