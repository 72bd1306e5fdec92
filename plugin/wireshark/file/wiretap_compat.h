/* What a file reader needs of wiretap, on each version from 4.0 to 4.6.
 *
 * Before 4.6, Wireshark exports the functions for readers but doesn't install the header that defines `struct wtap`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef EMM_TAU_WIRESHARK_FILE_WIRETAP_COMPAT_H
#define EMM_TAU_WIRESHARK_FILE_WIRETAP_COMPAT_H

#include <stdbool.h>

#include <wiretap/wtap.h>
#include <ws_version.h>

#define WIRETAP_VERSION (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR)

#if WIRETAP_VERSION >= 404
#include <wsutil/plugins.h>
#define HAVE_PLUGIN_DESCRIBE
typedef bool wiretap_bool_t;
#else
typedef gboolean wiretap_bool_t;
#endif

#if WIRETAP_VERSION >= 406

#include <wiretap/file_wrappers.h>
#include <wiretap/wtap_module.h>

#define PACKET_PARAMETERS wtap_rec *rec
#define PACKET_BUFFER (&rec->data)

typedef struct wtap wtap_hooks_t;

static inline wtap_hooks_t *
wtap_hooks(wtap *wth)
{
    return wth;
}

static inline void
start_packet(wtap_rec *rec, int encapsulation)
{
    wtap_setup_packet_rec(rec, encapsulation);
}

#else

#define PACKET_PARAMETERS wtap_rec *rec, Buffer *buffer
#define PACKET_BUFFER buffer

WS_DLL_PUBLIC int file_read(void *buffer, unsigned count, FILE_T file);
WS_DLL_PUBLIC int64_t file_seek(FILE_T file, int64_t offset, int whence, int *err);
WS_DLL_PUBLIC int64_t file_tell(FILE_T file);
WS_DLL_PUBLIC int file_error(FILE_T file, char **err_info);
WS_DLL_PUBLIC void wtap_add_generated_idb(wtap *wth);

struct wtap {
    FILE_T fh;
    FILE_T random_fh;
    wiretap_bool_t ispipe;
    int file_type_subtype;
    unsigned snapshot_length;
    void *blocks[]; /* five members of a pointer's size in 4.0, and seven in 4.4. Then come the hooks */
};

typedef struct {
    char *pathname;
    void *priv;
    void *wslua_data;
    wiretap_bool_t (*subtype_read)(wtap *, PACKET_PARAMETERS, int *, char **, int64_t *);
    wiretap_bool_t (*subtype_seek_read)(wtap *, int64_t, PACKET_PARAMETERS, int *, char **);
    void (*subtype_sequential_close)(wtap *);
    void (*subtype_close)(wtap *);
    int file_encap;
    int file_tsprec;
} wtap_hooks_t;

/* The layout is private, so it is checked against the public accessors. NULL if it isn't one that we know. */
static inline wtap_hooks_t *
wtap_hooks(wtap *wth)
{
    for (size_t blocks = 5; blocks <= 7; blocks++) {
        wtap_hooks_t *hooks = (wtap_hooks_t *)&wth->blocks[blocks];

        if (hooks->pathname && hooks->file_encap == wtap_file_encap(wth) && hooks->file_tsprec == wtap_file_tsprec(wth))
            return hooks;
    }
    return NULL;
}

static inline void
start_packet(wtap_rec *rec, int encapsulation)
{
    rec->rec_type = REC_TYPE_PACKET;
    rec->rec_header.packet_header.pkt_encap = encapsulation;
}

#endif

#endif
