"""The bill beyond kWh × price, in plain NumPy.

`demand` and `site` hold what a user gives. `meter` lays the site's other load and its sun on the
clock, `draws` does the same for a plan's lines, and `reading` adds the two. `figures` prices that
reading, and `cap` checks it. The searches have a meter of their own, in `ties.metering`.
"""
