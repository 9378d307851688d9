"""A module for each format of instance file other than a spreadsheet, and for edge lists."""
