"""What every layer shares: findings, errors, time and declarations."""
