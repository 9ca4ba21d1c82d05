"""The Plan page: what runs where and when, and what if I move this order?"""
