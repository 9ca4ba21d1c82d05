"""The Explore page: which schedules are worth having, and which algorithm finds them?"""
