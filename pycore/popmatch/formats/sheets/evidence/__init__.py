"""What speaks for or against a way to read a sheet.

`weights` is the table of every sign, with its weight and its sentence. Each other module looks
for the signs of some layouts, and yields each sign with its strength.
"""
