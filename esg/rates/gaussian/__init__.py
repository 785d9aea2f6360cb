"""Normal short rates: Hull-White, G2++, Ho-Lee and Vasicek."""
