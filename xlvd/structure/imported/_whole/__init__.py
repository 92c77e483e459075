"""The insides of reading a whole ETABS or SAP2000 model: text, then objects, then a mesh."""
