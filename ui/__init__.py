"""What people see: layer styles, figures, reports and the menu."""
