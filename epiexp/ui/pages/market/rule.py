"""The market page's view of the rules in plain words, which says which are the paper's and which are ours."""

import streamlit as st

from epiexp.models.market import rule
from epiexp.models.market.plots import copy_probability
from epiexp.ui.frame import display
from epiexp.ui.pages.market.views import MarketPageState


def rules(page: MarketPageState) -> None:
    market = page.scenario
    page.finding = "This is a teaching model. It forecasts nothing."
    st.markdown(f"""
#### What the paper states

Berryman, Johnson and Abbott (2005) give each trader cash, shares, and one *meme* for each company: a price that they
believe in, a number of shares to trade, and a count *c* of successes. A profit adds one to *c*, and a loss takes one
away, down to 0. Memes travel along one-way links and replace the listener's own.

The chance of a copy is 1/(1 + exp({market.midpoint:g} − *c*)), with a midpoint of 6 in the paper. That is how its text
describes it. Its equation 6 is printed with the sign reversed, so that failure would spread: try both.
""")
    alt = "As described, the chance of a copy rises with success. As printed, it falls."
    display.show(copy_probability(market), alt, "copy-chart")
    st.markdown(rf"""
#### What is ours: the exchange

The part of the paper that we have does not say how trades are made, so we chose. Shares open at \$10. Each trader has
5,000 of each company, and \${market.opening_cash / 100:,.0f} in cash. In each step, for each company in random order:

1. **Trade.** Whoever believes in a higher price buys from a dealer, as far as their cash allows. Whoever believes in a
   lower one sells, as far as their shares allow.
2. **Price.** It is multiplied by exp({market.price_impact:g} × net shares bought ÷ (500 × {market.traders:,} traders)).
3. **Success.** A trade is a profit if the price has just moved its way, and a loss if it has moved against it.
4. **Copy.** Of the memes that reach a trader, one wins. The copy starts with *c* = 0, and its price is off by up to
   {market.mutation:,} cents.
5. **Fresh ideas.** With probability {market.fresh_ideas:g}, a trader drops their meme for one within \$1 of the price.

No rule mentions a boom or a bust. Networks other than one or two groups are ours too.
""")
    display.rule_as_code(rule.step, rule.trade, rule.imitate)
