"""The site's meter, as the search on tied plans sees it. `model.bill` checks its results.

`arrays` lays it out. `profiles` adds a job's power to it, and prices the sun and the peaks.
`fitting` finds the first start that keeps the limits: the cap, and the plan's own `levels`.
"""
