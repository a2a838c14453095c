"""What every part needs: arguments, units, the user's function, errors, results and threads."""
