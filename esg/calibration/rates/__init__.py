"""Rate models fitted to caps, floors and swaptions."""
