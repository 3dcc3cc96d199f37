"""What the form's four steps mean. Nothing here knows of Shiny."""
