"""The Compare page: which scenario is better?"""
