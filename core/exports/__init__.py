"""Files for the field crew, written with the standard library so that both front doors can."""
