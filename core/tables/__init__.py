"""Reading numbers, dates, ids and whole files as people save them."""
