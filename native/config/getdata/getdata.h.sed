# Fills in getdata.h.in as configure would: C99 API, both regex flavours, no legacy API.
s/@DEFINE_gd_int64_t@/#define gd_int64_t long long/
s/@DEFINE_gd_uint64_t@/#define gd_uint64_t unsigned long long/
s/@DEFINE_GD_GETDATA_VERSION@/#define GD_GETDATA_VERSION "0.11.0"/
s/@DEFINE_GD_GETDATA_INT_VERSION@/#define GD_GETDATA_INT_VERSION 1100/
/^@DEFINE_/d
