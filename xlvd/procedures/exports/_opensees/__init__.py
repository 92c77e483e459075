"""Every kind of model as one `Description`, which `script.txt` builds in OpenSeesPy."""
