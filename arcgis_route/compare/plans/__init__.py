"""Any two plans side by side. The first is called `a` and the second `b`, and every change is from `a` to `b`."""
