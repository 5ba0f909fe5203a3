"""The strips round the photo: tools above, filmstrip and status below."""
