# Sends conversions in unoptimised LLVM IR through casts.h.
s/= (fpto[su]i) (float|double) ([^ ]+) to (i[0-9]+)/= call \4 @x86_\1_\2_\4(\2 \3)/
s/= uitofp i64 ([^ ]+) to double/= call double @x86_uitofp_i64_double(i64 \1)/
