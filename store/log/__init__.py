"""What is permanent: the events, their encoding, the hash chain and people's keys."""
