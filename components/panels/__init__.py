"""The fixed frame of the page, as Dash components. Scripts fill its empty parts from the routes under ui/."""
