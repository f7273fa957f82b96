"""The planner in the browser: a server on loopback, and its pages. It holds no routing logic."""
