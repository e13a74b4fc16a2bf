autocmd BufNewFile,BufRead *.bbp setfiletype bbp
