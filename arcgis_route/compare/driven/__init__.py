"""A plan against the GPS tracks of those who drove it.

reading/ makes fixes of the trackers' files, and matching/ turns those into passes along streets. The modules here say
which track drove which route, what was missed, and how long it all took.
"""
