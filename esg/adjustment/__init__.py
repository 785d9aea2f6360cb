"""The martingale adjustment: scenarios rescaled so that their means are today's prices."""
