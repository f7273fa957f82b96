"""The integer model of the open capacitated arc routing problem, as Arakaki and Usberti state it in 2.1."""
