"""`--repair`: finishing a photo that has holes, a tripod or an open seam.

`seam` mends the source's rows as they are read. `gaps` finds what is to be covered, `fill` works
out the light there, and `patch` paints it over the result. `reshaper` runs them, and `advice` says
when they are needed.
"""
