"""Users' files as tables of text: CSV, xlsx and GIS layers, and the fields recognised in them."""
