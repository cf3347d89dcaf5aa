"""The stage: a result's curves and its network side by side, with one time control, following the sliders."""
