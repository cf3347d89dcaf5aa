"""Related colds in a school: SIRS on a network of networks (Berryman, Johnson and Abbott, 2005)."""
