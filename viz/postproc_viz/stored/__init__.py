"""The files from which a folder is viewed again, by postproc or by ParaView."""
