"""From the files that trackers and phones export to the fixes of each vehicle."""
