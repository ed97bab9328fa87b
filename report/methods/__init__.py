"""The reports of the methods beside the standard: a gas, a trunk rupture and an open outflow."""
