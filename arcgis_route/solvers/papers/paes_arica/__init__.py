"""Paes and Arica's GRASP for the mixed postman problem. Their integer model is tour/programme.py."""
