"""The examples against the public benchmark data, with code that shares nothing with bbpc."""
