"""Step 2: each signal is predicted from the few others that vouch for it, its witnesses."""
