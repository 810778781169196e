"""The tests of rotational symmetry, their null laws and their power."""
