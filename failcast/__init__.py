"""failcast"""
