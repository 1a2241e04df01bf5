"""The ship: her particulars, her tables and the folder that holds them."""
