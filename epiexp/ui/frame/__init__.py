"""What every page has: navigation, columns, charts and ways to share."""
