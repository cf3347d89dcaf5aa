"""Price memes among traders (Berryman, Johnson and Abbott, 2005), on an exchange of our own."""
