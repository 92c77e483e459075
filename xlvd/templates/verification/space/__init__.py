"""The whole building, member by member: imported or typed, with its dampers by bay."""
