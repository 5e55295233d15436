"""From any arrangement of rows and tags to one column per sensor."""
