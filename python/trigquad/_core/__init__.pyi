# The compiled extension has one submodule a topic. Import names from them:
#     from trigquad._core.dct import transform
# Arrays are C-contiguous. A batch has the shape (outer, length, inner).
