"""What any page may use. Nothing here knows a page, or the browser's stores."""
