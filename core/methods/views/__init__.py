"""Which photos show a building, how high it stands, and the crops cut from them."""
