"""What the tests share. It uses none of the product's code, so that a mistake there cannot hide itself."""
from .lab import Lab, Node, http, reserve_net
from .peer import Peer
from .phone import Call, Phone, SDP
from .programs import BIN, BUILD, PATIENCE, ROOT, imslab, imslab_json, need, need_root, run, wait_until
from .sip import Message, param, token, uri_of

__all__ = ["BIN", "BUILD", "PATIENCE", "ROOT", "SDP", "Call", "Lab", "Message", "Node", "Peer", "Phone",
           "http", "imslab", "imslab_json", "need", "need_root", "param", "reserve_net", "run", "token",
           "uri_of", "wait_until"]
