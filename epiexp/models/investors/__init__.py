"""Investors' interest in a stock: SIR on a network (Shiller and Pound, 1989; Wang and Carroll, 2021)."""
