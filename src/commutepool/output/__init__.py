"""What a run leaves in its folder: the stored plan, tables, GeoJSON and reports."""
